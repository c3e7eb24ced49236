"""The routes of a draft: their patterns and their trips, and how edits change them."""
