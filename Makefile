# Without ROS, the virtual environment gets rclpy from wheels. With ROS sourced, it uses that ROS.
PYTHON ?= python3
ifdef AMENT_PREFIX_PATH
VENV ?= .venv-ros
VENV_OPTIONS = --system-site-packages
EXTRAS ?= test,lint
else
VENV ?= .venv
EXTRAS ?= test,lint,ros
endif
RUN = $(VENV)/bin/python -m
READY = $(VENV)/ready

export ROS_AUTOMATIC_DISCOVERY_RANGE = LOCALHOST
# The pytest plugins of a sourced ROS fail on a newer pytest, and these tests use none.
export PYTEST_DISABLE_PLUGIN_AUTOLOAD = 1

.PHONY: demo sail test lint

demo: $(READY)
	$(RUN) usv_depso_planner demo

sail: $(READY)
	$(RUN) usv_depso_planner demo --sail

test: $(READY)
	$(RUN) pytest -q -rs

lint: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy

$(READY): setup.py package.xml requirements.txt
	$(PYTHON) -m venv $(VENV_OPTIONS) $(VENV)
	$(RUN) pip install --quiet --use-pep517 --editable ".[$(EXTRAS)]" $(PINS)
	touch $@
