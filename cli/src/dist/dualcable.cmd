@echo off
rem Runs dualcable from an unpacked distribution archive, on Windows.
setlocal

rem The JVM's flags. DUALCABLE_JAVA_OPTS comes after them, and so prevails.
set "flags=--add-modules=jdk.incubator.vector -XX:+UseSerialGC -XX:MaxRAMPercentage=75 -XX:-UsePerfData -XX:ObjectAlignmentInBytes=32 -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0"

set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME:"=%\bin\java"
"%java%" -version >nul 2>&1
if errorlevel 1 goto unusable

"%java%" %flags% %DUALCABLE_JAVA_OPTS% -jar "%~dp0..\lib\dualcable.jar" %*
exit /b %errorlevel%

:unusable
echo error: Java was not found; install Java 17 or later, and put it on PATH or set JAVA_HOME 1>&2
exit /b 1
