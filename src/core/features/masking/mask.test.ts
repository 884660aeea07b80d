import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openCore } from '../../../../test/support/core';
import { maskCredentials, maskCredentialsIn } from './mask';

// Put together here, so that secret scanners find no token in the source.
const body = (length: number) => 'aB3dE6gH9jK2mN5pQ8sT1vW4yZ7'.repeat(5).slice(0, length);
const HEX = '9f86d081'.repeat(4);
const GITHUB = `ghp_${body(36)}`;
const pem = (kind: string) => `-----BEGIN ${kind}-----\n${body(64)}\n${body(40)}==\n-----END ${kind}-----`;

test.each([
  GITHUB,
  `github_pat_${body(22)}_${body(59)}`,
  `glpat-${body(20)}`,
  `AKIA${body(16).toUpperCase()}`,
  `sk-ant-api03-${body(80)}`,
  `sk-proj-${body(48)}`,
  `sk_live_${body(24)}`,
  `xoxb-1234567890-${body(24)}`,
  `AIza${body(35)}`,
  `npm_${body(36)}`,
  `loci_${body(43)}`,
  `loci_${body(9)}-${body(20)}_${body(12)}`,
  `eyJ${body(20)}.eyJ${body(40)}.${body(43)}`,
  `gsk_${body(52)}`,
  `dckr_pat_${body(27)}`,
  `hvs.${body(95)}`,
  `glsa_${body(32)}_0a1b2c3d`,
  `dapi${HEX}`,
  `figd_${body(40)}`,
  `shpat_${HEX}`,
  '4111 1111 1111 1111',
  '5555-5555-5555-4444',
  '3782 822463 10005',
  '6011111111111117',
  pem('RSA PRIVATE KEY'),
  pem('RSA PRIVATE KEY').replace('\n', '\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,0A1B\n\n'),
  pem('PGP PRIVATE KEY BLOCK').replace('==\n', '\nAb3=\n=Xy1z\n'),
  pem('PRIVATE KEY').replaceAll('\n', '\r\n> '),
  pem('PRIVATE KEY').replaceAll('\n', ' '),
  pem('PRIVATE KEY').replaceAll('\n', '\\n" +\n  "'),
  pem('OPENSSH PRIVATE KEY'),
  pem('PRIVATE KEY').replaceAll('\n', '\\n'),
  pem('EC PRIVATE KEY').replace(/\n-----END.*/, ''),
])('masks %s and nothing around it', (secret) => {
  expect(maskCredentials(`Use (${secret}), then deploy.`)).toMatch(
    /^Use \(\[masked [\w ]+\]\), then deploy\.$/,
  );
});

test.each([
  ['postgres://app:hunter2@db.example:5432/shop', 'postgres://app:[masked password]@db.example:5432/shop'],
  ['redis://:p@ss#1@cache', 'redis://:[masked password]@cache'],
  [`AWS_SECRET_ACCESS_KEY=${body(20)}/${body(19)}`, 'AWS_SECRET_ACCESS_KEY=[masked secret]'],
  ['DB_PASSWORD=CorrectHorseBattery', 'DB_PASSWORD=[masked secret]'],
  [`API_KEY=${'9f86d081'.repeat(4)}`, 'API_KEY=[masked secret]'],
  ['api_key: 0198c2f4-7b1e-7c3a-9d2f-5a6b7c8d9e0f', 'api_key: [masked secret]'],
  ['TOKEN=abc123def456ghi789', 'TOKEN=[masked secret]'],
  ['SECRET_KEY_BASE=abc123def456ghi789', 'SECRET_KEY_BASE=[masked secret]'],
  ['curl -s -u admin:S3cretPass99 https://x', 'curl -s -u admin:[masked password] https://x'],
  ['mysql -u root -pS3cretPass99 shop', 'mysql -u root -p[masked password] shop'],
  ['**Password:** `S3cretPass99`', '**Password:** `[masked secret]`'],
  ['My password is Hunter2024x.', 'My password is [masked password].'],
  ['DB_PASSWORD="c0rrect-h0rse"', 'DB_PASSWORD="[masked secret]"'],
  [`curl -H "Authorization: Bearer ${body(30)}"`, 'curl -H "Authorization: Bearer [masked token]"'],
  [`"first\\n${GITHUB}"`, '"first\\n[masked GitHub token]"'],
])('masks only the secret in %s', (text, masked) => {
  expect(maskCredentials(text)).toBe(masked);
  expect(maskCredentials(masked)).toBe(masked);
});

/** What stands between « and » is masked, and nothing else. */
test.each([
  `MAPS_API_KEY=«${HEX}»`,
  `export MAPS_KEY="«${HEX}»" # for tiles`,
  `API_KEY_MAPS=«${HEX}»`,
  `token: «${body(20)}»`,
  `The API key is «${HEX}».`,
  `X-Api-Key: «${HEX}», then retry`,
  `{"clientSecret":"«${body(12)}~${body(9)}»","id":7}`,
  `{\\"apiKey\\": \\"«${body(24)}»\\"}`,
  `https://maps.example/v1?key=«${HEX}»&zoom=12`,
  `[![Tests](https://ci.example/badge.svg?token=«${body(12)}»)](https://ci.example/loom)`,
  `deploy --token «${body(24)}» --force`,
  `aws_secret_access_key = «/${body(39)}»`,
  `//registry.example/:_authToken=«${body(30)}»`,
  'SMTP_PASS=«tulipgarden»\nSMTP_PORT=587',
  'SMTP_PASS="«abcd efgh ijkl mnop»"',
  'PGPASSWORD=«k7&Rq;2(x» psql',
  'MYSQL_PWD=«hunter2»',
  'DB_PASSWORD_PROD=«tulipgarden»',
  '  POSTGRES_PASSWORD: «tulipgarden»\n  POSTGRES_DB: shop',
  'smtp_pass: «Tr0ub4dor&3»',
  'Server=db;Pwd=«Tr0ub4dor»;Database=shop',
  '**Password:** «Tr0ub4dor&3»',
  '- **Password**: «tulipgarden»\n- **User**: ida',
  '**Password:**\n`«Tr0ub4dor&3»`',
  'Password (staging): «sunshine42». Ask Ida first.',
  'The password is `«correct-horse-battery»`, for now.',
  'Log in with the password `«$unny!Day»` and change it.',
  'The password for the staging db is «Tr0ub4dor».',
  'I changed the password to "«Winter2025!»" today',
  '| Wi-Fi password | «Tr0ub4dor» | upstairs |',
  '<password>«tulipgarden»</password>',
  'password = "«tulipgarden»"',
  '数据库密码：«Tr0ub4dor»，周五更换',
  'Passwort: «Tr0ub4dor»',
  '- **Passphrase:** `«purple monkey dishwasher»`',
  'password: «Max2024»',
  'redis://:«hunter2»@cache,ida@example.com',
  'Run sshpass -p «Tr0ub4dor», then wait',
  `Send Bearer «${body(30)}». Then wait.`,
  `«${pem('PRIVATE KEY').replace(/\n-----END.*/, '')}»\nInternationalization comes next.`,
  `It starts with -----BEGIN PRIVATE KEY-----, like this:\n«${pem('PRIVATE KEY')}»\nKeep it safe.`,
  'Visa «4111 1111 1111 1111», exp 12/27, CVV «123», PIN «4821»',
  'card «4242424242424242» 12/27 «123»',
  'Amex «378282246310005» (security code: «1234», pin «987654»)',
  'ida,«5555555555554444»,12/27',
  'Maestro card «6759 6498 2643 8453»',
  'card «6205 5000 0000 0000 004»',
  'The door PIN is «4821».',
  '*Password:* «Tr0ub4dor»',
  '__Password__: «Tr0ub4dor»',
  'Password: `«purple monkey dishwasher»`',
  'Password:\n\n    «Tr0ub4dor&3»\n\nThen log in.',
  '> Password:\n> «Tr0ub4dor&3»',
  `Token:\n\`\`\`\n«${body(24)}»\n\`\`\``,
  `Set the token:\n\`\`\`\nMAPS_TOKEN=«${body(24)}»\n\`\`\``,
  '| Host | User | Password | Note |\n|---|---|:-:|---|\n| nas2 | admin | «Tr0ub4dor&3» | room12b |\n| hub |  | `«k9Lm2pQz»` | |\n| tv | ida | none | model55x |\n\nafter | all | this2one',
  `Service | **API key**\r\n--- | ---\r\nMaps2 | «${HEX}»`,
  '- name: DB_PASSWORD\n  value: «k9Lm2pQz77»\n- name: DB_HOST\n  value: db2host',
  "define('DB_PASSWORD', '«k9Lm2pQz»');",
  "CREATE USER ida IDENTIFIED BY '«tulipgarden»';",
  'machine example.org login ida password «k9Lm2pQz»',
  'ENV DB_PASSWORD «k9Lm2pQz»',
  `SENTRY_DSN=https://«${HEX}»@errors.example/42`,
  `https://files.example/a.pdf?sig=«${body(44)}»&se=2026`,
  `The bot is «123456789:AA${body(33)}».`,
  `Cookie: theme=dark; sid=«k9Lm2pQz»; lang=en-GB; _app=«${body(30)}%3D--${HEX}»`,
  `< set-cookie: __Host-id=«${HEX}»; Path=/v2/api1; Max-Age=31536000; Domain=eu2.example.org; SameSite=Lax`,
  `curl -H 'Cookie: PHPSESSID=«abcdefgh»' https://x.example/?page=a1b2c3d4e5`,
  `curl -s https://x.example \\\n  -b "a=1; remember=«${body(12)}»" --output=build2024x`,
  `curl --cookie session=«${body(12)}» https://x.example`,
  `{"Cookie": "user=«${body(20)}»", "Accept": "*/*"}`,
  `**Cookie:** \`connect.sid=«s%3A${body(20)}.${body(20)}»\``,
  `Cookie: id="«${body(12)}»"; csrf=«${body(12)}==».`,
  `The session cookie is «${body(30)}».`,
  'The password is «swordfish».',
  'My wifi password is «Marigold», and the name is on the box.',
  'The password for the wiki is «tulip» and the user is ida.',
  'I changed the password to «sunflower»',
  'Log in as root with password «s3cr3tPa55!»',
  'Use the user ida and password «Winter2025» for the demo',
  'user admin, pass «Zk29mQx81!»',
  'The admin login is admin / «Tr0ub4dor&3x».',
  'Staging credentials: ida@example.com / «h8Kq2vLp0»',
  'docker login -u ida -p «k9Lm2pQz77» registry.example',
  'La contraseña es «Gato9!verde»',
  'Das Passwort ist «Sommer2026x».',
  'user: ida\npassword: «tulip»\nhost: db',
  '| Host | Password |\n|---|---|\n| nas | «tulip» |\n| tv | unchanged |',
])('masks what is marked in %s', (marked) => {
  const masked = maskCredentials(marked.replace(/[«»]/g, ''));
  expect(masked.replace(/\[masked [\w ]+\]/g, '█')).toBe(marked.replace(/«[^»]*»/g, '█'));
  expect(maskCredentials(masked)).toBe(masked);
});

test.each([
  'secretName: loom-tls-2025',
  'Boarding pass: LH1234',
  'The login is OAuth2 / OpenID2. Login: src/auth / login2.tsx. Credentials: vault / $DB_PASSWORD',
  'Hash the password SHA256 first, then pass arg2Value and pass --level=3! See the password step2b.',
  'Das Passwort ist abgelaufen. La contraseña es obligatoria. docker run -p 8080:80 web2',
  'Cookie: theme=dark; lang=en-GB; consent=2025-07-01; sid=$SESSION; session=<id>; token=YOUR_TOKEN',
  'Set-Cookie: session=; Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT; Path=/api/v2',
  'curl -b cookies2024.txt https://x.example; git checkout -b fix=issue1234x',
  'My favourite cookie: chocolate. The cookie is HttpOnly. cookie = request.cookies.get("sid")',
  'The password is wrong. The password is missing, the password was leaked. My password is long!',
  'The password is stored in the vault. The password is case-sensitive. A password is useless.',
  'The password is different. The password is temporary, the password is plaintext; the password is hers.',
  'If the password is gibberish, refuse it. Send the password to Marta. Pass the password to stdin.',
  'login({\n  password: input,\n  password: hashed\n  password: newPassword\n})\npassword = answer',
  ':param password: the password\nPassword: Bitwarden\nForgot password: click the link',
  'Password: `pass show wifi`',
  'Reset the password:\n```sh\nreset-login2\n```',
  '| Token | Secret name | Tests pass |\n|---|---|---|\n| color-blue-500 | loom-tls-2025 | 120/120 |',
  '- name: TOKEN_URL\n  value: https://id.example/oauth2',
  'secret: loom-tls-2025',
  'Set `DB_PASSWORD=` first, then `DB_USER=`. private_key: ed25519.Ed25519PrivateKey',
  `SECRET_NAME=loom-tls TOKEN_URL=https://id.example/oauth2/token password_hash: ${HEX}`,
  'password: bcrypt12',
  'password: argon2id, Password: PBKDF2-SHA256; password: min-12-chars, token: HS256',
  'api_key: 2025-07-01',
  'API_KEY=2025-07-01 token: 2025-07-01T10:00:00Z secret: v2.14.0-rc1 password: 01/07/2025',
  'token: 15minutes, design token: color-blue-500, token: oauth2Client',
  '**Password:** see 1Password\n**Password:** required\n**Password:** rotated\nPassword: 1Password',
  'password: string; password: SecretStr; password = getpass(); token = os.environ["TOKEN_2"]',
  'The password is `DB_PASSWORD`, and the password `min_length` is 12.',
  '"password": "Passwords need 12 characters"',
  'FIRST_PASS=true BYPASS=cache2x PWD=/home/ida2 SORT_KEY=created_at',
  `cache key: ${HEX}, key: ${HEX}, public_key: ${body(40)}, nextPageToken: ${body(30)}`,
  'Tests pass: 120/120. The second pass is 3x faster. monkey: banana2024x',
  'A key starts with -----BEGIN PRIVATE KEY----- and must never be committed. It ends with -----END PRIVATE KEY-----.',
  '-----BEGIN PRIVATE KEY-----\n(your key goes here)\n-----END PRIVATE KEY-----',
  `docker://alpine:3.19@sha256:${HEX}${HEX} and oci://app:latest@sha256:${HEX}`,
  'http://localhost:3000,ida@example.com',
  '4111 1111 1111 1112 fails the check, and 1700000000004 is a time',
  'order 4111111111111111, trace_id=4111111111111111, https://x.example/4111111111111111, 0.4111111111111111',
  'IMEI 490154203237518; DE89 4111 1111 1111 1111 00',
  'Wire pin 13, pin 2024 in the list, CSC 101, PIN code 560001',
  'commit 9fceb02d0ae598e95dc970b74767f19372d61af8',
  'sha256:e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855',
  'id: 0198c2f4-7b1e-7c3a-9d2f-5a6b7c8d9e0f',
  'API_KEY=your-api-key TOKEN=$GITHUB_TOKEN DB_PASSWORD=YOUR_PASSWORD MAX_TOKENS=100000',
  'The password is required. The password is 12-characters long. mysql -u root -p shop; --password option',
  'docker run -u 1000:1000 -p8080:80 app',
  `integrity sha512-${body(86)}==`,
  'task-runner-for-the-nightly-build and sk-learn-is-not-a-key-2024-notes',
  'https://example.com:8080/@team/page and ssh://git@example.com:22/repo',
  'postgres://app:${DB_PASSWORD}@db and mysql://user:password@host',
  'const password = hashSha256(input); secret = config.oauth2.secret',
  'Authorization: Bearer YOUR_ACCESS_TOKEN',
  pem('PUBLIC KEY'),
  'A key file starts with -----BEGIN RSA PRIVATE KEY----- on its first line.',
])('leaves %s alone', (text) => {
  expect(maskCredentials(text)).toBe(text);
});

test('masks in nested values, field names and fields named as secrets', () => {
  expect(maskCredentialsIn({ list: [{ [GITHUB]: 1 }], password: 'c0rrect-h0rse', key: 'plain' })).toEqual({
    list: [{ '[masked GitHub token]': 1 }],
    password: '[masked secret]',
    key: 'plain',
  });
  expect(maskCredentialsIn({ cookie: `sid=${body(12)}` })).toEqual({ cookie: 'sid=[masked cookie]' });
  expect(maskCredentialsIn({ pin: 4821, max_tokens: 100_000, secretName: 'loom-tls-2025' })).toEqual({
    pin: '[masked PIN]',
    max_tokens: 100_000,
    secretName: 'loom-tls-2025',
  });
});

test('a token is masked whatever text surrounds it', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), fc.string(), (before, after) => {
      expect(maskCredentials(`${before} ${GITHUB} ${after}`)).not.toContain(body(36));
    }),
    { seed: 8 },
  );
});

test.each([
  '-----BEGIN PRIVATE KEY-----',
  '://a:',
  '|',
  '|password|\n|-|\n',
  'name: password value: ',
  'eyJ',
  'eyJaaaaaaaa.',
  'sk-',
  'secret=',
  'password "',
  'password for ',
  'key',
  'key_',
  'hvs.',
  '4111 ',
  'PIN ',
  'Bearer ',
  'Cookie: a=',
  'curl -b ',
  'Cookie: a=b; ',
  'a',
])('gets through a megabyte of %s', (piece) => {
  expect(maskCredentials(`${piece.repeat(1_100_000 / piece.length)} ${GITHUB}`)).toMatch(
    /\[masked GitHub token\]$/,
  );
});

test("masks what a client writes and says so, but not the person's own text or when turned off", async () => {
  const { loci, run, add } = openCore();
  const notices: unknown[] = [];
  const client = loci.as(
    { kind: 'client', client: 'claude', session: 's', workspace: null },
    { onEvent: (event) => notices.push(event) },
  );
  const { memory } = await client('store_memory', { content: `CI uses ${GITHUB}`, meta: { env: GITHUB } });
  expect(memory).toMatchObject({
    content: 'CI uses [masked GitHub token]',
    meta: { env: '[masked GitHub token]' },
  });
  expect(notices).toEqual([{ type: 'notice', text: expect.stringContaining('masked 2 credentials') }]);

  expect((await add(`Mine: ${GITHUB}`)).content).toContain(GITHUB);
  await run('set_safety_settings', { mask_credentials: false });
  expect((await client('store_memory', { content: GITHUB })).memory.content).toBe(GITHUB);
});

test('a client can keep or remove a credential that the person wrote, and adds no other', async () => {
  const { add, client } = openCore();
  const claude = client();
  const { id: memory_id } = await add(`Host alpha takes ${GITHUB}`);
  const update = async (change: object) =>
    (await claude('update_memory', { memory_id, ...change })).memory.content;
  expect(await update({ content: `Host beta takes ${GITHUB} or token: ${body(20)}` })).toBe(
    `Host beta takes ${GITHUB} or token: [masked secret]`,
  );
  expect(await update({ edits: [{ old: GITHUB, new: 'the key in the vault' }] })).toContain(
    'takes the key in',
  );

  const titled = await add('In the title', { title: `Key ${GITHUB}` });
  const { memory } = await claude('update_memory', { memory_id: titled.id, title: `Old key ${GITHUB}` });
  expect(memory.title).toBe(`Old key ${GITHUB}`);

  await add(`- Takes ${GITHUB}`, { title: 'Kiln', type: 'entity' });
  const deletions = [{ entityName: 'Kiln', observations: [`Takes ${GITHUB}`] }];
  expect(await claude('delete_observations', { deletions })).toMatchObject({ deleted: 1 });
});
