"""Small helpers that every layer uses: argument checks, wording and files."""
