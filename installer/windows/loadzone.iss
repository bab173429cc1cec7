; The Windows installer, for Inno Setup 6.3 or newer. `python installer\start.py bundle` builds dist\Loadzone and
; then compiles this, with /DVersion=...

#ifndef Version
  #error Give the version, as in: iscc /DVersion=1.0.0 loadzone.iss
#endif

[Setup]
; Windows knows an upgrade by this, so it never changes.
AppId={{6F1B7C52-3D0A-4E8B-9A47-C25E81D4B903}
AppName=Loadzone
AppVersion={#Version}
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=loadzone-{#Version}-windows
SetupIconFile=build\bundle\loadzone.ico
UninstallDisplayIcon={app}\loadzone-window.exe
DefaultDirName={autopf}\Loadzone
DisableProgramGroupPage=yes
; For one user, with no administrator, unless the user chooses otherwise.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
Compression=lzma2
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: "desktopicon"; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An older version's modules must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\Loadzone\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\Loadzone"; Filename: "{app}\loadzone-window.exe"
Name: "{autodesktop}\Loadzone"; Filename: "{app}\loadzone-window.exe"; Tasks: desktopicon

[Registry]
; Loadzone is offered under "Open with". It does not claim .toml, which many programs use.
Root: HKA; Subkey: "Software\Classes\.toml\OpenWithProgids"; ValueType: string; ValueName: "Loadzone.Project"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\Loadzone.Project"; ValueType: string; ValueData: "Loadzone project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Loadzone.Project\shell\open\command"; ValueType: string; ValueData: """{app}\loadzone-window.exe"" ""%1"""

[Run]
Filename: "{app}\loadzone-window.exe"; Description: "{cm:LaunchProgram,Loadzone}"; Flags: nowait postinstall skipifsilent
