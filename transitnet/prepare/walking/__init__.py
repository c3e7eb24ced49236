"""How people walk to, from and between stops: in straight lines, or on streets."""
