"""Sets the algorithms beside a static plan and beside buying on demand."""
