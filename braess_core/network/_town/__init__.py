"""From a map to a traffic model: streets from OpenStreetMap, and trips from what is built."""
