"""The missions and fences of ground stations, autopilots and Nav2."""
