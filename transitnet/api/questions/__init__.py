"""The methods of ``Study`` that take several steps. Each is given a ``Prepared`` study."""
