@echo off
rem The loci command of the installed app.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Loci.exe" "%~dp0..\app.asar.unpacked\out\cli\loci.js" %*
exit /b %errorlevel%
