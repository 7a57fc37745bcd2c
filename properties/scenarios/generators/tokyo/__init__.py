"""The generator of Tokyo's trading day."""
