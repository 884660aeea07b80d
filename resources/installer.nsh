# electron-builder includes this file by its name. Its own check ends every process that runs from the
# app's folder, unasked in an update, and AI clients' helpers run from there. This one ends none.

!include LogicLib.nsh

!define LOCI_SHARING_VIOLATION 32
# The app, which starts an update as it quits, is gone well within these half seconds.
!define LOCI_TRIES 10

!macro customCheckAppRunning
  StrCpy $R1 0
  ${Do}
    # Windows lets nobody open a running program for writing (GENERIC_WRITE, shared fully, OPEN_EXISTING).
    System::Call 'kernel32::CreateFile(t "$INSTDIR\${APP_EXECUTABLE_FILENAME}", i 0x40000000, i 7, p 0, i 3, i 0, p 0) p .R0 ?e'
    Pop $R2
    ${If} $R0 <> -1
      System::Call 'kernel32::CloseHandle(p R0)'
      ${Break}
    ${ElseIf} $R2 <> ${LOCI_SHARING_VIOLATION}
      ${Break}
    ${EndIf}

    IntOp $R1 $R1 + 1
    ${If} $R1 < ${LOCI_TRIES}
      Sleep 500
    ${ElseIfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Loci is in use.$\n$\nClose the AI clients that use it, and quit Loci if it is in the tray. Then choose Retry. Task Manager lists what still runs as ${APP_EXECUTABLE_FILENAME}.$\n$\nCancel changes nothing." /SD IDCANCEL IDRETRY`
      # "Restart now" has closed the app.
      ${If} ${isForceRun}
        Exec '"$INSTDIR\${APP_EXECUTABLE_FILENAME}"'
      ${EndIf}
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend
