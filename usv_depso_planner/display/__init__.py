"""What a person sees of a plan: the report, the picture and their colours."""
