"""From a mission's lines to the runs that can be sailed: cut at land, and split for the battery."""
