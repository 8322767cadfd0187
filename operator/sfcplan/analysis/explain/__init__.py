"""Why a chain runs where it does, and not elsewhere."""
