"""Forno's firmware. It runs on MicroPython and also imports under CPython."""

VERSION = "0.1.0"
