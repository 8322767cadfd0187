"""Works out what people ask of plans. It prints nothing; `report` does."""
