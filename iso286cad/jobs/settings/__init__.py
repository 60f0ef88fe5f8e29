"""The settings file and the mates spreadsheet."""
