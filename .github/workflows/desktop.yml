name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: .ci/run

  # On Linux, `npm test` is the last step of the checks.
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: npm test

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: macos-latest
            targets: --mac --arm64 --x64
            app: dist/mac-arm64/Loci.app/Contents/MacOS/Loci
            certificate: MAC_CERTIFICATE
          - os: windows-latest
            targets: --win
            app: dist/win-unpacked/Loci.exe
            certificate: WINDOWS_CERTIFICATE
          - os: ubuntu-latest
            targets: --linux
            app: dist/linux-unpacked/loci-desktop
            certificate: NONE
            display: xvfb-run --auto-servernum
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - run: npm ci --ignore-scripts

      # One job builds for both Macs, so that one update feed lists both.
      - name: Add the native modules for Intel Macs
        if: runner.os == 'macOS'
        run: |
          version() { node -p "require('./node_modules/$1/package.json').version"; }
          npm install --no-save --force --ignore-scripts \
            "@libsql/darwin-x64@$(version libsql)" "@napi-rs/keyring-darwin-x64@$(version @napi-rs/keyring)"

      - run: npm run build
      - run: npx --no install-electron

      - name: Test the app in Electron
        env:
          LOCI_TEST_ELECTRON: required
        run: ${{ matrix.display }} npx vitest run e2e/electron.test.ts

      - name: Build the installers, signed where the secrets are set
        env:
          CSC_LINK: ${{ secrets[matrix.certificate] }}
          CSC_KEY_PASSWORD: ${{ secrets[format('{0}_PASSWORD', matrix.certificate)] }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ secrets.APPLE_APP_SPECIFIC_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
        run: |
          # electron-builder would take an empty value for a path.
          [ -n "$CSC_LINK" ] || unset CSC_LINK CSC_KEY_PASSWORD
          npx electron-builder ${{ matrix.targets }} --publish never

      - name: Read the fuses back, and start the helper from the built app
        env:
          LOCI_TEST_APP: ${{ matrix.app }}
        run: npx vitest run test/packages/app.test.ts

      # The runners have no graphics card.
      - name: Install the dmg, and run its self-test
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -nobrowse -mountpoint "$RUNNER_TEMP/dmg" dist/Loci-*-arm64.dmg
          ditto "$RUNNER_TEMP/dmg/Loci.app" /Applications/Loci.app
          hdiutil detach "$RUNNER_TEMP/dmg"
          /Applications/Loci.app/Contents/MacOS/Loci --self-test --enable-unsafe-swiftshader

      - name: Run the installer, and the installed app's self-test
        if: runner.os == 'Windows'
        run: |
          MSYS_NO_PATHCONV=1 dist/Loci-Setup-*.exe /S
          "$LOCALAPPDATA/Programs/loci/Loci.exe" --self-test --enable-unsafe-swiftshader | cat

      - name: Run the self-test of the AppImage, and of the installed deb
        if: runner.os == 'Linux'
        run: |
          xvfb-run --auto-servernum dist/Loci-*.AppImage --self-test --enable-unsafe-swiftshader
          sudo apt-get update -qq
          sudo apt-get install -y ./dist/*.deb
          xvfb-run --auto-servernum /opt/Loci/loci-desktop --self-test --enable-unsafe-swiftshader

      - run: npm run package:mcpb

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          if-no-files-found: error
          path: |
            dist/*.dmg
            dist/*.zip
            dist/*.exe
            dist/*.AppImage
            dist/*.deb
            dist/*.mcpb
            dist/*.blockmap
            dist/latest*.yml

  release:
    if: github.ref_type == 'tag'
    needs: [checks, test, build]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
