# conda env create -f environment.yml && conda activate ttp-course && ttp lab
# Only Python comes from conda: conda-forge's PuLP is too old, and the versions stand in requirements.txt.
name: ttp-course
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
