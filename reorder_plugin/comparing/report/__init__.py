"""What a comparison shows: tables, charts and a page."""
