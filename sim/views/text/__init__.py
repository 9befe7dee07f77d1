"""The parts that wording is made of: numbers, stock phrases, listings and notebook cards."""
