"""Chapters that several studies add to their reports. Each runs analyses of its own."""
