"""The routers of transit networks that know a service by its frequencies."""
