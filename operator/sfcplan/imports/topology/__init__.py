"""A NetworkTopology from GraphML, GML or a table of links."""
