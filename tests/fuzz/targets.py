from tests.fuzz import file_targets, meter_targets, mg80_targets, text_targets

TARGETS = mg80_targets.TARGETS | meter_targets.TARGETS | text_targets.TARGETS | file_targets.TARGETS
