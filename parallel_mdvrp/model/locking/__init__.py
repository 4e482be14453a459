"""Plans of which a part is fixed: by locks, or because the day has begun."""
