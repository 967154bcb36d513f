"""OpenStreetMap XML and Overpass JSON: the elements, their shapes, and what the tags mean."""
