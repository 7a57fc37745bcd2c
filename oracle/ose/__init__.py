"""Osaka derivatives: OSE-JGATE, OSE-NOTICE and OSE-MERGER."""
