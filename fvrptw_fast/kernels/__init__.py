"""All compiled code: arrays and records in, arrays and records out."""
