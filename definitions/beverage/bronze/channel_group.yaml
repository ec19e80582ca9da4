description: The trade group and the kind of trade of each channel.
pattern: "*channel_group*"
lockSchema: true
columns:
  TRADE_CHNL_DESC: text
  TRADE_GROUP_DESC: text
  TRADE_TYPE_DESC: text
