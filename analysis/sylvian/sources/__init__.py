"""From sensors to cortical regions."""
