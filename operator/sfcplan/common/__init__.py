"""What any layer may use: wording, decoding, arrays and retries."""
