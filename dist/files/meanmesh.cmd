@echo off
rem Runs meanmesh. JAVA_HOME picks the Java, JAVA_OPTS goes to it, and MEANMESH_PLUGINS names another folder of plug-ins.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME:"=%\bin\java.exe"
"%JAVA%" -version >nul 2>&1
if errorlevel 1 goto nojava

set "PLUGINS=%~dp0..\plugins"
if defined MEANMESH_PLUGINS set "PLUGINS=%MEANMESH_PLUGINS:"=%"
rem A last backslash would escape the closing quote.
if "%PLUGINS:~-1%"=="\" set "PLUGINS=%PLUGINS%."

rem Java's own warnings would go to standard output, and so into a command's result.
set "WARNINGS=-Xlog:all=off:stdout -Xlog:all=warning:stderr -XX:+DisplayVMOutputToStderr"

"%JAVA%" %WARNINGS% -Dsun.misc.unsafe.memory.access=allow --enable-native-access=ALL-UNNAMED "-Dmeanmesh.plugins=%PLUGINS%" %JAVA_OPTS% -cp "%~dp0..\lib\*;%PLUGINS%\*" io.meanmesh.cli.Main %*
exit /b %ERRORLEVEL%

:nojava
echo meanmesh needs Java 17 or later, and cannot run "%JAVA%". 1>&2
exit /b 1
