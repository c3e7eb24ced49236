"""The router of link networks: roads, paths, and any table of links."""
