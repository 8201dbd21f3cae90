"""A JSON Schema applied as Ajv applies it, which is the engine of the hubverse's validator."""
