; For one user, with no admin rights and no network. /S runs it silently. build.py defines the names in capitals.
Target amd64-unicode
Name "consultplan ${VERSION}"
OutFile "${TARGET}"
RequestExecutionLevel user
ManifestDPIAware true
InstallDir "$LOCALAPPDATA\Programs\consultplan"
ShowInstDetails show

!include LogicLib.nsh
; In a folder of its own, so that /D= can name any folder and nothing else there is ever deleted.
!define HOME "$INSTDIR\consultplan-python"
!define PYTHON "${HOME}\python.exe"
!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\consultplan"
!define WORKBOOK "$DOCUMENTS\consultplan plan.xlsm"

Page instfiles
UninstPage uninstConfirm
UninstPage instfiles

; Windows won't delete a program that is running, and half of one would be no use.
!macro RemovePython
  Delete "${PYTHON}"
  ${If} ${FileExists} "${PYTHON}"
    MessageBox MB_ICONSTOP "consultplan is running. Let it finish, and try again." /SD IDOK
    Abort
  ${EndIf}
  RMDir /r "${HOME}"
!macroend

Section
  DetailPrint "Copying the program. This takes a minute."
  SetDetailsPrint none
  !insertmacro RemovePython
  SetOutPath "${HOME}"
  File /r "${STAGE}/*"
  SetOutPath "$DOCUMENTS"
  WriteUninstaller "$INSTDIR\Remove consultplan.exe"
  CreateShortcut "$SMPROGRAMS\consultplan.lnk" "${PYTHON}" "-m consultplan buttons"
  CreateShortcut "$SENDTO\consultplan.lnk" "${PYTHON}" "-m consultplan buttons"
  CreateShortcut "$SMPROGRAMS\consultplan doctor.lnk" "${PYTHON}" "-m consultplan doctor --wait"
  WriteRegStr HKCU "${LISTED}" DisplayName "consultplan"
  WriteRegStr HKCU "${LISTED}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTED}" UninstallString '"$INSTDIR\Remove consultplan.exe"'
  WriteRegStr HKCU "${LISTED}" QuietUninstallString '"$INSTDIR\Remove consultplan.exe" /S'
  SetDetailsPrint both

  DetailPrint "Connecting Excel, and compiling the search. This takes a minute or two."
  nsExec::ExecToLog '"${PYTHON}" -m consultplan setup --yes'
  Pop $0
  ${IfNot} ${FileExists} "${WORKBOOK}"
    nsExec::ExecToLog '"${PYTHON}" -m consultplan new "${WORKBOOK}"'
    Pop $1
  ${EndIf}
  ${If} $0 != 0
    MessageBox MB_ICONEXCLAMATION "consultplan is installed, but Excel's buttons aren't connected. Close Excel and \
      run this again. If that doesn't help, open consultplan doctor from the Start menu." /SD IDOK
    SetErrorLevel 1
  ${Else}
    DetailPrint "Done. Your first workbook is ${WORKBOOK}"
  ${EndIf}
SectionEnd

Section Uninstall
  nsExec::ExecToLog '"${PYTHON}" -m consultplan setup --remove'
  Pop $0
  SetDetailsPrint none
  !insertmacro RemovePython
  RMDir /r "$LOCALAPPDATA\consultplan\kernels"
  Delete "$SMPROGRAMS\consultplan.lnk"
  Delete "$SMPROGRAMS\consultplan doctor.lnk"
  Delete "$SENDTO\consultplan.lnk"
  Delete "$INSTDIR\Remove consultplan.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${LISTED}"
SectionEnd
