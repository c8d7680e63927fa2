"""Simulated food: heat and water moving together through a loaf, a joint or a fillet."""

from forno_sim.food.batch import Food, build_food
from forno_sim.food.spec import FoodSpec

__all__ = ["Food", "FoodSpec", "build_food"]
