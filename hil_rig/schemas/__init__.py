"""Generates the JSON Schemas in config/schemas, with which editors complete and check a file."""
