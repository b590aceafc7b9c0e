"""Subscriptions: sampling, queues and publishing."""
