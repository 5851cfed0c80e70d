name: Bug report
description: Something failed, or a number looks wrong.
labels: [bug]
body:
  - type: markdown
    attributes:
      value: >-
        Anyone who can see this project can read your report. **Don't attach an HR export, or a workbook with real
        names, pay or figures.** If you can, show the fault on the example firm.
  - type: textarea
    id: steps
    attributes:
      label: What did you do?
      description: Name the button or the command, and what you had typed or changed.
      placeholder: In a new workbook I set Years to 8, and clicked Solve.
    validations:
      required: true
  - type: textarea
    id: outcome
    attributes:
      label: What happened, and what did you expect?
      description: Copy any message in full. For a wrong number, give its sheet and how you worked out the right one.
    validations:
      required: true
  - type: textarea
    id: doctor
    attributes:
      label: What does doctor say?
      description: >-
        Open "consultplan doctor" from the Start menu, or run `consultplan doctor`, and paste all that it prints.
        Its paths may hold your user name, which you can take out.
      render: text
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Which versions?
      description: >-
        Give consultplan's, Excel's and your system's. The first is on the Start sheet after a solve, and
        `consultplan --version` prints it.
      placeholder: consultplan 1.3.0, Excel for Microsoft 365, Windows 11
    validations:
      required: true
  - type: textarea
    id: log
    attributes:
      label: The end of the log
      description: >-
        If the message named consultplan.log, paste its last entry. Doctor says which folder it is in. Read it first,
        as it may hold your firm's figures and the names of its scenarios.
      render: text
