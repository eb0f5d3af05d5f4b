"""An answer for other programs: workbooks and GeoJSON."""
