if (require.main === module) {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major * 100 + minor < 2019) {
    console.error(`Node ${process.versions.node} is too old; install Node 20.19 or later`);
    process.exit(1);
  }
  require('../../dist/nvim.js');
} else {
  // :UpdateRemotePlugins loads every file here. The shim starts this one itself, so it registers nothing.
  module.exports = () => {};
}
