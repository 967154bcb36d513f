"""What the sensors' messages say of the boat's position and its battery."""
