"""Judging a trading day from an engine's FIX log. The way in is `audit_fix_log`."""

from .audit import audit_fix_log

__all__ = ["audit_fix_log"]
