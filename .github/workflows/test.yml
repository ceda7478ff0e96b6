name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_NOLOGO: 1
  DOTNET_CLI_TELEMETRY_OPTOUT: 1

jobs:
  linux:
    name: All tests on Linux
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: .ci/run

  windows:
    name: Main paths on Windows, in ${{ matrix.shell }}
    runs-on: windows-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        # PowerShell 7, and Windows PowerShell 5.1.
        shell: [pwsh, powershell]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Build and stage the module
        shell: pwsh
        run: ./build.ps1 Package
      - name: Run tests/Platforms
        shell: pwsh
        env:
          TESTED_SHELL: ${{ matrix.shell }}
        run: |
          . ./.build/Processes.ps1
          . ./.build/Testing.ps1
          $shell = $env:TESTED_SHELL, '-NoProfile', '-NonInteractive', '-ExecutionPolicy', 'Bypass'
          Complete-Tests (Invoke-ModuleTests tests/Platforms $shell)
