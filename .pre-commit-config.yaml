# The quick checks, which run at each commit. `.ci/run` has these and the slow ones.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: python
        additional_dependencies: [ruff]
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: python
        additional_dependencies: [ruff]
        types: [python]
      - id: released-files
        name: released files stay as they are
        entry: Never edit a file of a released format. To add a new format's, commit with SKIP=released-files.
        language: fail
        files: ^tests/released/
