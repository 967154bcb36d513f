"""Planning in the background, while the boat sails on."""
