"""Ship-years: what ships emitted in service, their baselines and their ratings."""
