"""Link networks in other tools' formats: GIS lines, GMNS, OpenStreetMap and TNTP."""
