"""A form made from a recipe's JSON schema. It knows no analysis by name."""
