"""A GeoJSON or TopoJSON file, as areas that are matched to a dataset's regions."""
