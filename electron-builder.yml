appId: app.loci.Loci
productName: Loci
copyright: MIT licence

directories:
  output: dist
  buildResources: resources

# Every native module is prebuilt for Node-API, which Electron loads as it is.
npmRebuild: false
afterPack: ./scripts/check-target.mjs

toolsets:
  # The static runtime. The default one needs libfuse2, which Ubuntu no longer ships.
  appimage: 1.0.3

files:
  - LICENSE
  - out/**
  - resources/icon.png
  - resources/tray/**
  # The rest serves only ONNX Runtime's install script.
  - '!node_modules/!(libsql|@libsql|@neon-rs|detect-libc|@napi-rs|onnxruntime-node|onnxruntime-common)/**'
  - '!node_modules/onnxruntime-node/{lib,script}/**'
  # Native code for the target alone. ${platform} is this machine's, which check-target.mjs holds to.
  - '!node_modules/@libsql/!(darwin-${arch}|linux-${arch}-gnu|win32-${arch}-msvc)/**'
  - '!node_modules/@napi-rs/keyring-!(darwin-${arch}|linux-${arch}-gnu|win32-${arch}-msvc)/**'
  - '!node_modules/onnxruntime-node/bin/*/!(${platform})/**'
  - '!node_modules/onnxruntime-node/bin/*/*/!(${arch})/**'

# The helper, the worker threads and `loci serve` run from real files: see src/core/platform/built-files.ts.
asarUnpack:
  - package.json
  - out/cli/**
  - out/renderer/**
  - node_modules/**

electronFuses:
  # A client starts the helper through the app's own runtime: see docs/security.md.
  runAsNode: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  # The page has no cookies, and encrypting them would ask for the keychain at each start.
  enableCookieEncryption: false
  loadBrowserProcessSpecificV8Snapshot: false
  resetAdHocDarwinSignature: true

protocols:
  - name: Loci memory
    schemes: [loci]

mac:
  category: public.app-category.productivity
  icon: resources/icon-mac.png
  artifactName: Loci-${version}-${arch}.${ext}
  # Updates are delivered as the zip.
  target: [dmg, zip]
  extraResources:
    - { from: resources/bin/loci, to: bin/loci }

win:
  icon: resources/icon.png
  artifactName: Loci-Setup-${version}.${ext}
  # libSQL has no build for Windows on Arm, which runs this one.
  target:
    - { target: nsis, arch: [x64] }
  extraResources:
    - { from: resources/bin/loci.cmd, to: bin/loci.cmd }

linux:
  # `loci` is the command line.
  executableName: loci-desktop
  syncDesktopName: true
  category: Utility
  icon: resources/icon.png
  maintainer: Loci
  synopsis: Long-term memory for AI tools
  target: [AppImage, deb]
  extraResources:
    - { from: resources/bin/loci, to: bin/loci }

appImage:
  # With no version in the name, an update replaces the file where clients expect it.
  artifactName: Loci-${arch}.${ext}
