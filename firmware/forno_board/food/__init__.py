"""The board's lumped model of the food, and the forecast of the time left."""
