"""``transitnet serve``: a local web page over the API. ``docs/serve.md`` has its routes."""
