"""Answers in files: tables, pictures and the report."""
