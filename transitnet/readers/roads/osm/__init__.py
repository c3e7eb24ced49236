"""OpenStreetMap: the file, its tags, and the street network of each way to travel."""
