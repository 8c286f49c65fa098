/**
 * The fault campaign: clients of every kind use three pods while pods, links and the database break, and what they saw
 * is then compared with what the database holds. {@code src/test/campaign} runs it. Start at {@link
 * dev.feedgate.campaign.Campaign}.
 */
package dev.feedgate.campaign;
