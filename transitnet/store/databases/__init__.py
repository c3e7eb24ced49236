"""What differs between a GeoPackage and PostGIS."""
