"""The generator of Osaka's trading day."""
