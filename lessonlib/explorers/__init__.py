"""The interactive figures: a module for each lesson."""
