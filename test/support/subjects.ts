/**
 * What an assistant might remember of an invented web shop and of the person who builds it, with no tags and no
 * links. A language model wrote the memories and sorted them by subject. `title: text`, one to a line.
 */
const WRITTEN = {
  payments: `Stripe takes the payments: Card payments go through Stripe Checkout, so no card number reaches our servers.
    Verify payment webhooks: Check the signature of each Stripe webhook before marking a payment as paid.
    Payments charged twice: A retried checkout request created a second payment for the same order.
    Idempotency keys for payments: Send the order number as the idempotency key, and Stripe charges the card once.
    Refunds take five days: A refund of a card payment shows on the customer's statement after about five days.
    Partial refunds: Refund the payment for each returned item, and keep the rest of the charge.
    Amounts are in cents: Store every payment and refund as whole cents, with its currency.
    Declined cards: When a card is declined, keep the basket and offer another payment method.
    3-D Secure: European card payments may need a second step at the bank before the charge succeeds.
    Stripe test cards: Try a declined payment with Stripe's test cards, never with a real card.
    Disputed payments: Answer a chargeback in Stripe within seven days, with the receipt of the payment.
    Apple Pay at checkout: Offer Apple Pay as a payment method once Stripe has verified the domain.
    Payouts on Mondays: Stripe pays out the week's payments, less refunds and fees, each Monday.
    Invoices after payment: Number an invoice only when its payment has succeeded.`,
  database: `Postgres 16: The database is Postgres 16, with one primary and one read replica.
    Slow order query: The query for a customer's orders scanned the whole database table.
    Index on customer id: A Postgres index on orders took that query from 900 ms to 4 ms.
    Build indexes concurrently: A plain CREATE INDEX locks the table in Postgres while it runs.
    Migrations only go forward: Never edit a database migration that has run. Add a new migration.
    Connection pool of 20: Each server keeps 20 database connections, behind PgBouncer.
    Out of connections: Postgres refused connections when the workers each opened their own pool.
    Nightly database backup: pg_dump saves the database each night, and backups are kept for 30 days.
    Practise the restore: Restore the latest database backup into a spare Postgres every quarter.
    Replica lag: A query on the read replica may be two seconds behind the primary database.
    Timestamps in UTC: Every database column for a time is timestamptz.
    Add columns as nullable: In a migration, add the column, fill the table in batches, then require it.
    Vacuum the events table: Postgres autovacuum falls behind on the largest table of the database.
    Explain before tuning: Read EXPLAIN ANALYZE for a slow query before adding an index to the table.
    Deadlock on stock rows: Two database transactions locked the same table rows in a different order.
    Seed the local database: One script resets Postgres, runs the migrations and loads sample rows.`,
  deploys: `Deploy from main: Each merge to main is deployed to staging, and a tag deploys to production.
    No Friday deploys: Nobody is there at the weekend to roll back a deploy to production.
    Canary first: A deploy goes to one production server for ten minutes before the others.
    Roll back in one step: To roll back a release, deploy the previous Docker image.
    Small Docker images: A two-stage Docker build cut the image that we deploy to 90 MB.
    Health check before traffic: A deployed container gets traffic only once its health check passes.
    Release notes: Write the notes for each release before deploying it to production.
    Feature flags: Deploy unfinished work behind a flag, and release it later without a deploy.
    Staging mirrors production: Staging runs the same Docker image and settings as production.
    Deploy freeze in December: Only urgent fixes are deployed to production before the holidays.
    Stuck rollout: A deploy hung because the old containers never shut down.
    Drain on shutdown: On a deploy, a container finishes its requests for 30 seconds and then exits.`,
  tests: `Vitest for unit tests: Unit tests run with Vitest, and lie beside the code that they test.
    Playwright for journeys: Playwright tests cover the five journeys that must never break.
    Flaky midnight test: One test fails around midnight because it reads the real clock.
    Fake the clock in tests: Pass the time in, so that a test can fix it.
    No sleeps in tests: A Playwright test waits for what it expects, never for a number of seconds.
    A test for each bug: Every fix comes with a test that failed before it.
    Mock only the network: Tests use the real code, with mocks for outside services alone.
    Test names state behaviour: Name a test for what should happen, not for the function.
    Tests under ten minutes: The test suite is split into four shards to stay quick in CI.
    Quarantine flaky tests: A flaky test is fixed within a week or removed from the suite.
    Factories over fixtures: Build test data with factories, so that each test shows what matters.
    Coverage is no target: Test coverage is reported in CI, and never fails a build.`,
  login: `Sessions last 30 days: A login session is an HttpOnly cookie that lasts 30 days.
    Argon2 for passwords: Passwords are hashed with Argon2id, and checked at login in constant time.
    Password reset links: A link to reset a password works once, for an hour.
    Limit login attempts: After five wrong passwords, login for that account waits a minute.
    Login with Google: OAuth login joins an existing account only if its address is verified.
    Logged out on Safari: Safari dropped the session cookie after the OAuth login redirect.
    SameSite is Lax: A Lax session cookie survives the redirect back from the login provider.
    Two-factor login for staff: Staff accounts need a one-time code as well as a password.
    Passkeys: Offer a passkey after the next login, in place of a password.
    End sessions on reset: Changing the password logs the account out of every other session.
    Same message for bad logins: Do not say whether the account or the password was wrong.`,
  design: `Design tokens: Colours, fonts and spacing come from design tokens, never from raw CSS values.
    Dark theme: Each colour token has a dark value, and the design follows the system theme.
    Contrast of 4.5 to 1: Text colours in the design must keep their contrast in both themes.
    One primary button: The design has a single primary button on each page.
    Spacing in steps of four: Margins and padding in the design are multiples of four pixels.
    Inter for all text: The design uses one font, in three weights and six sizes.
    Visible focus rings: Every button and link shows a focus ring in the accent colour.
    Phone layout first: Design each page for a narrow screen, then widen the layout.
    Icons need labels: An icon button has a label for screen readers, and a tooltip.
    Layout shift from images: Give images a size in CSS, so that the page layout does not jump.`,
  shipping: `Free shipping over 50: Shipping is free for parcels worth more than 50 euros.
    DHL for parcels: DHL collects parcels from the warehouse at four each afternoon.
    Shipping labels: The warehouse prints the shipping label when a parcel is packed.
    Tracking numbers: Send the tracking number once the carrier has scanned the parcel.
    Customs forms: Shipping a parcel outside the EU needs a customs form with its weight.
    Lost parcels: If tracking shows nothing for ten days, ship a new parcel and claim from the carrier.
    Delivery estimates: Show the delivery date from the carrier's shipping times, without weekends.
    Heavy parcels: A parcel over 20 kg ships by freight, with delivery by appointment.
    Pickup points: Customers may have a parcel delivered to a carrier's pickup point.`,
  running: `Half marathon in May: The user is training to run a half marathon in under two hours.
    Long run on Sundays: The long run grows by a kilometre each week of training.
    Sore left knee: The knee hurts after running downhill, so training stays on flat routes.
    Easy running pace: Most training runs are slow, at about six minutes a kilometre.
    New running shoes: Replace the running shoes after 700 kilometres.
    Intervals on Tuesdays: Speed training is six fast runs of 800 metres on the track.
    Rest before the race: Run half as far in the last week of marathon training.
    Runs before work: The user prefers running early, along the river.`,
  baking: `Sourdough starter: Feed the sourdough starter with rye flour the night before baking bread.
    Bread at 75% water: The usual dough is 500 g of flour, 375 g of water and 10 g of salt.
    Proof dough overnight: Sourdough bread tastes better after a night in the fridge.
    Bake in a Dutch oven: Bake the bread for 20 minutes with the lid on, and 25 without.
    Dense loaf: The bread came out dense when the dough had too little time to rise.
    Pizza dough: Make the dough two days ahead, and bake it in the hottest oven.
    The oven runs hot: Set the oven ten degrees lower than a baking recipe says.`,
  japan: `Japan in October: The user has a trip to Japan planned, with two weeks in Tokyo and Kyoto.
    Flight to Tokyo: The flight to Japan lands at Haneda early in the morning.
    Inn in Kyoto: Three nights of the Japan trip are booked at a ryokan near the temples.
    Trains in Japan: Single train tickets from Tokyo to Kyoto cost less than a rail pass.
    Renew the passport: The passport expires a month before the trip to Japan.
    Day trip to Nara: Take the early train from Kyoto to see the temples and the deer.
    Cash in Japan: Small restaurants and temples in Japan often take only yen in cash.`,
};

export const SUBJECT_MEMORIES = Object.entries(WRITTEN).flatMap(([subject, lines]) =>
  lines.split('\n').map((line) => {
    const [title = '', content = ''] = line.trim().split(/: (.*)/);
    return { subject, title, content };
  }),
);
