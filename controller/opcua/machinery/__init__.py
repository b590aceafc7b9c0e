"""What an MES reads: standard results, identification, machine state and history."""
