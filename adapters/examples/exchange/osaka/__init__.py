"""Osaka derivatives."""
