# The conda and Binder route. A test keeps this list in step with pyproject.toml.
name: fircourse
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget
  - charset-normalizer
  - filelock
  - ipykernel
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - jupyterlab-deck
  - matplotlib-base
  - nbclient
  - nbformat
  - nbval
  - numpy>=2
  - plotly>=6
  - scipy>=1.15
  - pysoundfile
  - pip
  - pip:
      - --editable .
