"""Boolean matrix products and transitive closure (Freeth 1985, chapter 5)."""
